package org.carpool.core.agent;

import java.io.File;
import java.util.Map;
import org.apache.felix.fileinstall.ArtifactInstaller;
import org.carpool.core.agent.config.EtcFolder;
import org.carpool.core.agent.deploy.Deployer;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;

/**
 * Takes every file from FileInstall. Its own installers would read a backslash as an escape, and
 * overwrite a working bundle with a half-copied one.
 */
final class FileEvents implements ArtifactInstaller {
  /** Some editors save by removing a file and writing it again. */
  private static final long RETURN_OF_FILE_MILLIS = 300;

  private final EtcFolder etc;
  private final Deployer deployer;

  private FileEvents(EtcFolder etc, Deployer deployer) {
    this.etc = etc;
    this.deployer = deployer;
  }

  static void register(BundleContext context, EtcFolder etc, Deployer deployer) {
    context.registerService(
        ArtifactInstaller.class,
        new FileEvents(etc, deployer),
        FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, Integer.MAX_VALUE)));
  }

  @Override
  public boolean canHandle(File file) {
    return true;
  }

  @Override
  public void install(File file) {
    changed(file, false);
  }

  @Override
  public void update(File file) {
    changed(file, true);
  }

  @Override
  public void uninstall(File file) throws InterruptedException {
    Thread.sleep(RETURN_OF_FILE_MILLIS);
    changed(file, false);
  }

  private void changed(File file, boolean touched) {
    // Each looks for the name in its own folder, and knows its own files by their endings.
    etc.read(file.getName(), touched);
    deployer.changed(file.getName());
  }
}
