package org.carpool.http.internal;

import jakarta.servlet.Servlet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.felix.http.jetty.ConnectorFactory;
import org.carpool.api.CarpoolException;
import org.carpool.core.agent.front.Front;
import org.carpool.core.agent.watch.Watches;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.component.LifeCycle;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.servlet.runtime.HttpServiceRuntime;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the agent's servlet and its port on Felix's Jetty whiteboard. */
@Component(reference = @Reference(name = "jetty", service = HttpServiceRuntime.class))
public final class HttpFront {
  private static final Logger LOG = LoggerFactory.getLogger(HttpFront.class);

  private static final Map<String, Object> WHITEBOARD =
      Map.of(
          "osgi.http.whiteboard.servlet.pattern",
          "/*",
          "osgi.http.whiteboard.servlet.asyncSupported",
          true);

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private @Nullable Connector connector;

  /** Jetty is running by now, so it takes each service before the registration returns. */
  @Activate
  public HttpFront(@Reference Front front, @Reference Watches watches, BundleContext context) {
    try {
      Port port = new Port(front.settings(), front.home());
      opened.push(port);
      AgentServlet servlet = new AgentServlet(front, watches);
      opened.push(
          context.registerService(Servlet.class, servlet, FrameworkUtil.asDictionary(WHITEBOARD))
              ::unregister);
      ConnectorFactory connectors = server -> replaceConnectors(server, port);
      opened.push(context.registerService(ConnectorFactory.class, connectors, null)::unregister);
      opened.push(servlet);
      if (connector == null || !connector.isStarted()) {
        throw new IOException("Jetty did not take the port. See the agent's log");
      }
      front.listening(port.address());
    } catch (CarpoolException e) {
      front.cannotListen(e.getMessage());
    } catch (IOException | RuntimeException e) {
      LOG.error("Cannot start HTTP", e);
      front.cannotListen("cannot start HTTP: " + e.getMessage());
    }
  }

  /** Felix's own connector could neither tell why it cannot bind, nor limit its connections. */
  private Connector replaceConnectors(Server server, Port port) {
    for (Connector own : server.getConnectors()) {
      LifeCycle.stop(own);
      server.removeConnector(own);
    }
    try {
      connector = port.connect(server);
      return connector;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Deactivate
  void deactivate() {
    while (!opened.isEmpty()) {
      try {
        opened.pop().close();
      } catch (Exception e) {
        LOG.warn("Cannot stop HTTP cleanly", e);
      }
    }
  }
}
