package org.carpool.office.internal.file;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.poi.EncryptedDocumentException;
import org.apache.poi.openxml4j.util.ZipArchiveFakeEntry;
import org.apache.poi.openxml4j.util.ZipSecureFile;
import org.apache.poi.poifs.filesystem.FileMagic;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.util.ThreadLocalUtil;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.slf4j.LoggerFactory;

/** Runs POI on a file that may be damaged, and says in users' words what is wrong with it. */
public final class Documents {
  /** POI's model of a document takes about twenty times its XML, and several may be open. */
  public static final long MAX_XML_BYTES = Runtime.getRuntime().maxMemory() / 48;

  private static final long MAX_BYTES = Math.min(Runtime.getRuntime().maxMemory() / 6, 1 << 30);

  private static final int MAX_PARTS = 100_000;
  private static final int HARMLESS_PART_BYTES = 8 << 20;

  // POI's own limits would refuse a deck of 300 charts, a long video, or a blank bitmap.
  static {
    ZipSecureFile.setMaxFileCount(MAX_PARTS);
    ZipSecureFile.setGraceEntrySize(HARMLESS_PART_BYTES);
    ZipArchiveFakeEntry.setMaxEntrySize((int) MAX_BYTES);
  }

  private Documents() {}

  /** Work on a document. */
  public interface Work<T> {
    T run() throws Exception;
  }

  /**
   * Does the work.
   *
   * @throws CarpoolException if the file's content is at fault
   * @throws IOException if the file system is
   */
  public static <T> T guarded(Path file, Work<T> work) throws IOException {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    // XMLBeans finds its schemas through the thread's class loader.
    thread.setContextClassLoader(Documents.class.getClassLoader());
    try {
      return work.run();
    } catch (CarpoolException e) {
      throw e;
    } catch (Exception e) {
      throw explain(file, e);
    } finally {
      // What is left on the thread would keep a replaced bundle's classes alive.
      ThreadLocalUtil.clearAllThreadLocals();
      org.apache.xmlbeans.ThreadLocalUtil.clearAllThreadLocals();
      thread.setContextClassLoader(outer);
    }
  }

  private static CarpoolException explain(Path file, Exception failure) throws IOException {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof FileSystemException
          || cause instanceof FileNotFoundException
          || cause instanceof ClosedChannelException
          || cause instanceof InterruptedIOException) {
        throw (IOException) cause;
      } else if (cause instanceof EncryptedDocumentException) {
        return encrypted(file);
      } else if (String.valueOf(cause.getMessage()).startsWith("Zip bomb")) {
        return refusal(
            file, "is compressed over a hundredfold, like a zip bomb, and is not opened");
      }
    }
    LoggerFactory.getLogger(Documents.class).warn("POI failed on {}", file, failure);
    return new CarpoolException(
        ErrorCode.SOURCE_FAILED,
        file
            + " is corrupt, or not the kind of document that its name says. Open it in an office program, and save it again",
        failure);
  }

  public static CarpoolException refusal(Path file, String predicate) {
    return new CarpoolException(ErrorCode.SOURCE_FAILED, file + " " + predicate);
  }

  private static CarpoolException encrypted(Path file) {
    return refusal(file, "is encrypted. Save a copy without a password");
  }

  /** Whether the file has a binary format, such as .xls, rather than being a zip archive. */
  public static boolean isBinary(Path file) throws IOException {
    FileMagic magic;
    try (InputStream stream = Files.newInputStream(file)) {
      magic = FileMagic.valueOf(stream.readNBytes(64));
    }
    if (magic == FileMagic.OLE2) {
      try (POIFSFileSystem container = new POIFSFileSystem(file.toFile(), true)) {
        if (container.getRoot().hasEntryCaseInsensitive("EncryptedPackage")) {
          throw encrypted(file);
        }
      }
    } else if (magic != FileMagic.OOXML) {
      throw refusal(
          file,
          Files.size(file) == 0
              ? "is empty"
              : "is not an Office document, despite its name. Open it in an office program, and save it as one");
    }
    return magic == FileMagic.OLE2;
  }

  /** Opens a file for POI to load whole, once it is known to be sound and to fit the heap. */
  public static InputStream openWhole(Path file) throws IOException {
    if (isBinary(file)) {
      throw refusal(file, "has the binary format of Office 97 to 2003. Save it as .xlsx or .pptx");
    }
    try (Archive archive = new Archive(file)) {
      long xml = 0;
      long all = 0;
      byte[] block = new byte[1 << 14];
      for (String part : archive.parts()) {
        try (InputStream stream = archive.open(part)) {
          for (int count = stream.read(block); count >= 0; count = stream.read(block)) {
            all += count;
            xml += part.endsWith(".xml") ? count : 0;
            if (xml > MAX_XML_BYTES || all > MAX_BYTES) {
              throw new CarpoolException(
                  ErrorCode.TOO_LARGE,
                  "%s is too large to load whole: it unpacks to over %d MB of XML, or %d MB in all. Use another file, or a larger heap"
                      .formatted(file, MAX_XML_BYTES >> 20, MAX_BYTES >> 20));
            }
          }
        }
      }
    }
    return Files.newInputStream(file);
  }
}
