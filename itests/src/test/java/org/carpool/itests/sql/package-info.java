/** The SQL port, with real clients and a real PostgreSQL behind it. */
package org.carpool.itests.sql;
