/**
 * What a source implements to be a database on the agent's SQL port: a read with the signature of
 * {@link Statement}, which answers in the messages of PostgreSQL's protocol.
 */
@Export
@Version("1.1.0")
@NullMarked
package org.carpool.api.sql;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
