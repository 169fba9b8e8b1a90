package org.carpool.core.agent.front;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;
import org.carpool.api.CarpoolException;

/** The agent's key for TLS, which all its ports use. */
public final class Keystore {
  private Keystore() {}

  /**
   * The file that the settings name.
   *
   * @throws CarpoolException unless their password opens a private key in it
   */
  public static Path check(Settings settings, Path home) {
    Path file = home.resolve(settings.text(Setting.HTTP_TLS_KEYSTORE)).toAbsolutePath();
    char[] password = settings.text(Setting.HTTP_TLS_PASSWORD).toCharArray();
    try {
      if (!Files.isRegularFile(file)) {
        throw new IOException("there is no such file");
      }
      KeyStore store = KeyStore.getInstance(file.toFile(), password);
      for (String alias : Collections.list(store.aliases())) {
        if (store.getKey(alias, password) != null) {
          return file;
        }
      }
      throw new IOException("it holds no private key");
    } catch (IOException | GeneralSecurityException e) {
      throw CarpoolException.badArgument(
          "http.tls.keystore: cannot use %s: %s. Give a PKCS #12 file, and its http.tls.password"
              .formatted(file, e.getMessage()));
    }
  }
}
