/** One snapshot of the live sources, among them the built-in {@code ag}. */
@NullMarked
package org.carpool.core.catalog;

import org.jspecify.annotations.NullMarked;
