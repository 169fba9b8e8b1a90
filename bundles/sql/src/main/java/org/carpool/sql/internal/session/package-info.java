/**
 * What a client has after its login: settings, a transaction, prepared statements and portals. None
 * of it is held in a database.
 */
@NullMarked
package org.carpool.sql.internal.session;

import org.jspecify.annotations.NullMarked;
