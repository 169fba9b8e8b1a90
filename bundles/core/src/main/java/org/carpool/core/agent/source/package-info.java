/** Keeps one open source for each configuration, as configurations and bundles come and go. */
@NullMarked
package org.carpool.core.agent.source;

import org.jspecify.annotations.NullMarked;
