package org.carpool.http.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;

class PortTest extends Serving {
  @Test
  void itListensOnLoopbackAndSaysWhenThePortIsTaken() throws Exception {
    start();

    assertThat(port.address()).hasScheme("http").hasHost("127.0.0.1");
    assertThatThrownBy(() -> start("http.port=" + port.address().getPort()))
        .hasMessageContainingAll("cannot listen on 127.0.0.1", "--port");
  }

  @Test
  void withAKeystoreItSpeaksOnlyTls() throws Exception {
    String keystore = "http.tls.keystore=agent.p12";
    assertThatThrownBy(() -> start(keystore)).hasMessageContaining("no such file");
    SSLContext trusting = makeKeystore();
    assertThatThrownBy(() -> start(keystore, "http.tls.password=mistyped"))
        .hasMessageContaining("http.tls.password")
        .hasMessageNotContaining("mistyped");

    start(keystore, "http.tls.password=changeit");
    HttpRequest request = request("POST", "/v1/query", "{'query':'kilobytes 500'}").build();
    HttpClient client = HttpClient.newBuilder().sslContext(trusting).build();
    URI clear = URI.create("http://" + port.address().getAuthority() + "/health");

    assertThat(port.address()).hasScheme("https");
    assertThat(client.send(request, HttpResponse.BodyHandlers.ofString()).body())
        .hasSizeGreaterThan(500_000);
    assertThatThrownBy(() -> send(HttpRequest.newBuilder(clear))).isInstanceOf(IOException.class);
  }

  private SSLContext makeKeystore() throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    String flags =
        "-genkeypair -keyalg EC -dname CN=agent -ext san=ip:127.0.0.1 -keystore agent.p12"
            + " -storepass changeit";
    command.addAll(List.of(flags.split(" ")));
    assertThat(new ProcessBuilder(command).directory(home.toFile()).start().waitFor()).isZero();
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(KeyStore.getInstance(home.resolve("agent.p12").toFile(), "changeit".toCharArray()));
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }
}
