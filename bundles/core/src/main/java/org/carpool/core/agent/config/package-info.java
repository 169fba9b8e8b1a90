/** Reads an agent's {@code etc/} folder, and keeps the secrets in it out of messages. */
@NullMarked
package org.carpool.core.agent.config;

import org.jspecify.annotations.NullMarked;
