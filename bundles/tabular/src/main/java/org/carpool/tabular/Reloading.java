package org.carpool.tabular;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * What was made from a file, made again when the file changes. Many threads may use it.
 *
 * @param <T> an immutable result
 */
public final class Reloading<T> {
  private static final int ATTEMPTS = 5;
  private static final long RECENT_NANOS = 100_000;

  private final Path file;
  private final Loader<T> loader;
  private volatile @Nullable Loaded<T> loaded;
  private volatile long checkedAt;

  /** Reads a file. */
  @ConsumerType
  public interface Loader<T> {
    /** A {@link CarpoolException} is the file's fault, and is repeated until the file changes. */
    T load(Path file) throws IOException;
  }

  private record Loaded<T>(
      FileStamp stamp, boolean settled, @Nullable T value, @Nullable CarpoolException fault) {
    boolean isOf(FileStamp now) {
      return settled && stamp.equals(now);
    }

    T get() {
      if (fault != null) {
        throw new CarpoolException(ErrorCode.SOURCE_FAILED, fault.getMessage(), fault);
      }
      return requireNonNull(value);
    }
  }

  /** Nothing is read until it is asked for. */
  public Reloading(Path file, Loader<T> loader) {
    this.file = file;
    this.loader = loader;
  }

  /**
   * The result for the file as it is now. Unless the file has changed, this takes one system call.
   *
   * @throws CarpoolException {@code bad_argument} if the file is gone, else {@code source_failed}
   */
  public T current() {
    try {
      long now = System.nanoTime();
      Loaded<T> known = loaded;
      if (known == null || !known.isOf(FileStamp.of(file))) {
        known = reload();
      }
      checkedAt = now;
      return known.get();
    } catch (NoSuchFileException e) {
      loaded = null;
      throw new CarpoolException(ErrorCode.BAD_ARGUMENT, "there is no file " + file, e);
    } catch (IOException e) {
      String cause = e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
      throw new CarpoolException(ErrorCode.SOURCE_FAILED, "cannot read " + file + ": " + cause, e);
    }
  }

  /**
   * Like {@link #current}, but trusts a check of the last 0.1 ms. It is for planning, which asks
   * for each request; rows have to come from {@link #current}.
   */
  public T recent() {
    Loaded<T> known = loaded;
    return known != null && System.nanoTime() - checkedAt < RECENT_NANOS ? known.get() : current();
  }

  /** Whether a result is the latest, and its file has not changed since. This loads nothing. */
  public boolean isCurrent(T result) throws IOException {
    Loaded<T> known = loaded;
    return known != null && result.equals(known.value) && known.stamp.equals(FileStamp.of(file));
  }

  private synchronized Loaded<T> reload() throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      FileStamp stamp = FileStamp.of(file);
      boolean settled = stamp.isSettled();
      if (loaded != null && loaded.isOf(stamp)) {
        return loaded;
      }
      // Two versions of a large table need not fit the heap together.
      loaded = null;
      Loaded<T> fresh;
      try {
        fresh = new Loaded<>(stamp, settled, loader.load(file), null);
      } catch (CarpoolException e) {
        fresh = new Loaded<>(stamp, settled, null, e);
      }
      if (stamp.equals(FileStamp.of(file))) {
        loaded = fresh;
        return fresh;
      }
    }
    throw new IOException("it keeps changing. Write it under another name, then rename it");
  }
}
