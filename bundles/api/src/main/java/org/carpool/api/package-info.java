/** The values that requests, sources and answers share, and the errors that users see. */
@Export
@Version("1.1.0")
@NullMarked
package org.carpool.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
