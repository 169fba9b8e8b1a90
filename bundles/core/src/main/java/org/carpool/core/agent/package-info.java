/**
 * Runs the engine inside OSGi: its configuration, its sources and their bundles, and its tokens.
 */
@NullMarked
package org.carpool.core.agent;

import org.jspecify.annotations.NullMarked;
