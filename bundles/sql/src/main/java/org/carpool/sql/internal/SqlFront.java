package org.carpool.sql.internal;

import org.carpool.api.CarpoolException;
import org.carpool.core.agent.front.Front;
import org.carpool.core.agent.front.Setting;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the SQL port, if the agent's settings name one. */
@Component
public final class SqlFront {
  private static final Logger LOG = LoggerFactory.getLogger(SqlFront.class);

  private @Nullable SqlPort port;

  @Activate
  public SqlFront(@Reference Front front) {
    if (!front.settings().has(Setting.SQL_PORT)) {
      return;
    }
    try {
      port = new SqlPort(new Clients(front, front.settings(), front::tokenOf), front.home());
      front.listening(Setting.SQL_PORT, port.address());
    } catch (CarpoolException e) {
      front.cannotListen(Setting.SQL_PORT, e.getMessage());
    } catch (Exception e) {
      LOG.error("Cannot open the SQL port", e);
      front.cannotListen(Setting.SQL_PORT, "cannot open the SQL port. See the agent's log");
    }
  }

  @Deactivate
  void deactivate() throws Exception {
    if (port != null) {
      port.close();
    }
  }
}
