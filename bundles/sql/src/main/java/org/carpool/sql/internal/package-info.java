/**
 * The port for PostgreSQL's clients: its connections, and their logins. No thread waits for a
 * client or for an answer.
 */
@NullMarked
package org.carpool.sql.internal;

import org.jspecify.annotations.NullMarked;
