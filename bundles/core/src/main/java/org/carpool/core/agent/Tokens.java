package org.carpool.core.agent;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import org.carpool.api.CarpoolException;
import org.carpool.core.agent.config.Secrets;
import org.carpool.core.agent.front.Access;
import org.jspecify.annotations.Nullable;

/** The two tokens of a served agent. Each comes from the environment, or else from its file. */
final class Tokens {
  private static final int RANDOM_BYTES = 32;

  private final byte[] query;
  private final byte[] admin;

  /** Reads the tokens, and writes a new file for one that is missing. */
  Tokens(Path data, Map<String, String> environment, Secrets secrets) throws IOException {
    String queryToken = token(data.resolve("query.token"), environment.get("CARPOOL_QUERY_TOKEN"));
    String adminToken = token(data.resolve("admin.token"), environment.get("CARPOOL_ADMIN_TOKEN"));
    if (queryToken.equals(adminToken)) {
      throw CarpoolException.badArgument("the query token and the admin token have to differ");
    }
    secrets.learn(queryToken);
    secrets.learn(adminToken);
    query = queryToken.getBytes(StandardCharsets.UTF_8);
    admin = adminToken.getBytes(StandardCharsets.UTF_8);
  }

  private static String token(Path file, @Nullable String given) throws IOException {
    if (given != null && !given.isBlank()) {
      return given.strip();
    }
    String stored = Files.exists(file) ? Files.readString(file).strip() : "";
    if (!stored.isEmpty()) {
      return stored;
    }
    byte[] random = new byte[RANDOM_BYTES];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    // A temporary file is readable by its owner alone from the first moment.
    Path draft = Files.createTempFile(requireNonNull(file.getParent()), "token", ".new");
    Files.writeString(draft, token + "\n", StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    return token;
  }

  Access access(String token) {
    byte[] shown = token.getBytes(StandardCharsets.UTF_8);
    if (MessageDigest.isEqual(shown, admin)) {
      return Access.ADMIN;
    }
    return MessageDigest.isEqual(shown, query) ? Access.QUERY : Access.NONE;
  }

  @Nullable String of(String user) {
    return user.equals("query") || user.equals("admin")
        ? new String(user.equals("admin") ? admin : query, StandardCharsets.UTF_8)
        : null;
  }
}
