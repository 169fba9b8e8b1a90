/**
 * Reads tables and text as people save them. Start at {@link org.carpool.tabular.Table}. What is
 * ambiguous is refused with the configuration key that settles it, and what is assumed is reported.
 */
@Export
@Version("1.0.0")
@NullMarked
package org.carpool.tabular;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
