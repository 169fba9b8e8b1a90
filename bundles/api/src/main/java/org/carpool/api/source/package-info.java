/**
 * What a source bundle implements. It registers one {@link SourceKind} service, whose sources offer
 * {@link Read}s and {@link Effect}s.
 */
@Export
@Version("1.1.0")
@NullMarked
package org.carpool.api.source;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
