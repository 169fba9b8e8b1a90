package org.carpool.core.agent.watch;

import org.carpool.core.agent.front.Front;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers {@link Watches} in an agent that serves. A one-shot command must not run them. */
@Component(immediate = true)
public final class WatchService {
  private final Runnable stop;

  @Activate
  public WatchService(@Reference Front front, BundleContext context) {
    if (Boolean.parseBoolean(context.getProperty("carpool.serving"))) {
      Watches watches = new Watches(front);
      ServiceRegistration<Watches> offer = context.registerService(Watches.class, watches, null);
      stop =
          () -> {
            offer.unregister();
            watches.close();
          };
    } else {
      stop = () -> {};
    }
  }

  @Deactivate
  void deactivate() {
    stop.run();
  }
}
