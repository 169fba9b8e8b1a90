package org.carpool.relational.internal.derby;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.carpool.api.source.Arguments;
import org.carpool.api.source.Hints;
import org.carpool.api.source.Read;
import org.carpool.api.source.Source;
import org.carpool.api.source.SourceConfig;
import org.carpool.api.source.SourceKind;
import org.carpool.relational.internal.Probe;
import org.carpool.relational.internal.RelationalKind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnloadingTest {
  @TempDir Path home;

  /** Has its own copy of what the bundle holds. */
  private static final class BundleLike extends URLClassLoader {
    BundleLike(URL[] path) {
      super(path, UnloadingTest.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (!name.matches("(org.carpool.relational|org.apache.derby|com.zaxxer)\\..*")) {
        return super.loadClass(name, resolve);
      }
      synchronized (this) {
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
      }
    }
  }

  private WeakReference<ClassLoader> useAndStop() throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    try (BundleLike loader = new BundleLike(path.toArray(new URL[0]))) {
      Class<?> type = loader.loadClass(RelationalKind.class.getName());
      SourceKind kind = (SourceKind) type.getConstructor().newInstance();
      Source source = kind.open(new SourceConfig("rel", home, Map.of("load", "t.csv"), line -> {}));
      Probe.Collected call = new Probe.Collected(Arguments.of("t"), Hints.none());
      ((Read) source.calls().get(0)).read(call);
      assertThat(call.rows).hasSize(1);
      source.close();
      type.getMethod("stop").invoke(kind);
      return new WeakReference<>(loader);
    }
  }

  @Test
  void aStoppedBundleIsCollectedAndTheNextOneTakesOverItsDatabase() throws Throwable {
    Files.writeString(home.resolve("t.csv"), "id\n1\n");
    DerbyEngine.stop();
    List<WeakReference<ClassLoader>> loaders = List.of(useAndStop(), useAndStop());
    Probe.eventually(
        () -> {
          System.gc();
          assertThat(loaders).allMatch(loader -> loader.refersTo(null));
        });
    assertThat(home.resolve("data/log/derby.log")).exists();
  }
}
