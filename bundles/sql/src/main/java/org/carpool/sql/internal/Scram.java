package org.carpool.sql.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.ScramMechanism;
import com.ongres.scram.common.StringPreparation;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.carpool.sql.internal.wire.SqlError;
import org.jspecify.annotations.Nullable;

/** The server's side of one login by SCRAM-SHA-256, without channel binding. */
final class Scram {
  static final String NAME = "SCRAM-SHA-256";

  private static final ScramMechanism MECHANISM = ScramMechanism.SCRAM_SHA_256;
  private static final int ITERATIONS = 4096;
  private static final int RANDOM_BYTES = 18;
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Pattern FIRST = Pattern.compile("([ny],,)(n=[^,]*,r=([!-+\\--~]+)(?:,.*)?)");
  private static final Pattern LAST =
      Pattern.compile("(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z0-9+/]{43}=)");

  private final Keys keys;
  private final String header;
  private final String clientFirst;
  private final String nonce;

  /** What is derived from a password, which takes milliseconds. */
  static final class Keys {
    private final byte[] salt;
    private final byte[] stored;
    private final byte[] server;

    Keys(String password) {
      salt = random();
      byte[] salted =
          ScramFunctions.saltedPassword(
              MECHANISM,
              StringPreparation.POSTGRESQL_PREPARATION,
              password.toCharArray(),
              salt,
              ITERATIONS);
      stored = ScramFunctions.storedKey(MECHANISM, ScramFunctions.clientKey(MECHANISM, salted));
      server = ScramFunctions.serverKey(MECHANISM, salted);
    }

    /** Those of a password that nobody knows. */
    static Keys ofNobody() {
      return new Keys(base64(random()));
    }
  }

  /** Takes the client's first message. */
  Scram(Keys keys, String message) {
    Matcher first = match(FIRST, message);
    this.keys = keys;
    header = first.group(1);
    clientFirst = first.group(2);
    nonce = first.group(3) + base64(random());
  }

  String challenge() {
    return "r=" + nonce + ",s=" + base64(keys.salt) + ",i=" + ITERATIONS;
  }

  /** The server's last message; null if the client's does not prove that it has the password. */
  @Nullable String verify(String message) {
    Matcher last = match(LAST, message);
    String signed = clientFirst + "," + challenge() + "," + last.group(1);
    boolean proves =
        last.group(2).equals(base64(header.getBytes(UTF_8)))
            && last.group(3).equals(nonce)
            && ScramFunctions.verifyClientProof(
                MECHANISM, Base64.getDecoder().decode(last.group(4)), keys.stored, signed);
    return proves
        ? "v=" + base64(ScramFunctions.serverSignature(MECHANISM, keys.server, signed))
        : null;
  }

  private static Matcher match(Pattern form, String message) {
    Matcher match = form.matcher(message);
    if (!match.matches()) {
      throw SqlError.damaged("malformed SCRAM message");
    }
    return match;
  }

  private static byte[] random() {
    byte[] bytes = new byte[RANDOM_BYTES];
    RANDOM.nextBytes(bytes);
    return bytes;
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
