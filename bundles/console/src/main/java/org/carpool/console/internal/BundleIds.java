package org.carpool.console.internal;

import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Lets Felix's commands take a bundle by its id, as in {@code stop 21}. */
@Component(reference = @Reference(name = "gogo", service = CommandProcessor.class))
public final class BundleIds implements Converter {
  private final BundleContext context;

  @Activate
  public BundleIds(BundleContext context) {
    this.context = context;
  }

  @Override
  public @Nullable Object convert(Class<?> wanted, Object typed) {
    String id = typed.toString();
    return wanted == Bundle.class && id.matches("\\d{1,18}")
        ? context.getBundle(Long.parseLong(id))
        : null;
  }

  @Override
  public @Nullable CharSequence format(Object target, int level, Converter others) {
    return target instanceof Bundle bundle
        ? bundle.getBundleId() + " " + bundle.getSymbolicName() + " " + bundle.getVersion()
        : null;
  }
}
