package org.carpool.relational.internal.postgres;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketAddress;
import java.net.SocketException;
import javax.net.ssl.HandshakeCompletedListener;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;

/** A TLS socket whose output passes through a {@link Startup}. All else is that of another. */
@SuppressWarnings("UnsynchronizedOverridesSynchronized") // The other socket has the locks.
final class TlsSocket extends SSLSocket {
  private final SSLSocket secure;
  private final Startup startup;

  TlsSocket(SSLSocket secure, Startup startup) {
    this.secure = secure;
    this.startup = startup;
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return startup.filter(secure, secure.getOutputStream());
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return secure.getSupportedCipherSuites();
  }

  @Override
  public String[] getEnabledCipherSuites() {
    return secure.getEnabledCipherSuites();
  }

  @Override
  public void setEnabledCipherSuites(String[] suites) {
    secure.setEnabledCipherSuites(suites);
  }

  @Override
  public String[] getSupportedProtocols() {
    return secure.getSupportedProtocols();
  }

  @Override
  public String[] getEnabledProtocols() {
    return secure.getEnabledProtocols();
  }

  @Override
  public void setEnabledProtocols(String[] protocols) {
    secure.setEnabledProtocols(protocols);
  }

  @Override
  public SSLSession getSession() {
    return secure.getSession();
  }

  @Override
  public void addHandshakeCompletedListener(HandshakeCompletedListener listener) {
    secure.addHandshakeCompletedListener(listener);
  }

  @Override
  public void removeHandshakeCompletedListener(HandshakeCompletedListener listener) {
    secure.removeHandshakeCompletedListener(listener);
  }

  @Override
  public void startHandshake() throws IOException {
    secure.startHandshake();
  }

  @Override
  public void setUseClientMode(boolean mode) {
    secure.setUseClientMode(mode);
  }

  @Override
  public boolean getUseClientMode() {
    return secure.getUseClientMode();
  }

  @Override
  public void setNeedClientAuth(boolean need) {
    secure.setNeedClientAuth(need);
  }

  @Override
  public boolean getNeedClientAuth() {
    return secure.getNeedClientAuth();
  }

  @Override
  public void setWantClientAuth(boolean want) {
    secure.setWantClientAuth(want);
  }

  @Override
  public boolean getWantClientAuth() {
    return secure.getWantClientAuth();
  }

  @Override
  public void setEnableSessionCreation(boolean enabled) {
    secure.setEnableSessionCreation(enabled);
  }

  @Override
  public boolean getEnableSessionCreation() {
    return secure.getEnableSessionCreation();
  }

  @Override
  public SSLParameters getSSLParameters() {
    return secure.getSSLParameters();
  }

  @Override
  public void setSSLParameters(SSLParameters parameters) {
    secure.setSSLParameters(parameters);
  }

  @Override
  public String getApplicationProtocol() {
    return secure.getApplicationProtocol();
  }

  @Override
  public InputStream getInputStream() throws IOException {
    return secure.getInputStream();
  }

  @Override
  public void setSoTimeout(int millis) throws SocketException {
    secure.setSoTimeout(millis);
  }

  @Override
  public int getSoTimeout() throws SocketException {
    return secure.getSoTimeout();
  }

  @Override
  public void setTcpNoDelay(boolean on) throws SocketException {
    secure.setTcpNoDelay(on);
  }

  @Override
  public boolean getTcpNoDelay() throws SocketException {
    return secure.getTcpNoDelay();
  }

  @Override
  public boolean getKeepAlive() throws SocketException {
    return secure.getKeepAlive();
  }

  @Override
  public int getSendBufferSize() throws SocketException {
    return secure.getSendBufferSize();
  }

  @Override
  public int getReceiveBufferSize() throws SocketException {
    return secure.getReceiveBufferSize();
  }

  @Override
  public SocketAddress getRemoteSocketAddress() {
    return secure.getRemoteSocketAddress();
  }

  @Override
  public SocketAddress getLocalSocketAddress() {
    return secure.getLocalSocketAddress();
  }

  @Override
  public boolean isConnected() {
    return secure.isConnected();
  }

  @Override
  public boolean isClosed() {
    return secure.isClosed();
  }

  @Override
  public void close() throws IOException {
    secure.close();
  }
}
