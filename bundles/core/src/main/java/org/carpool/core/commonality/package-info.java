/** Finds the calls and sub-conjunctions that are equivalent, implied or overlapping. */
@NullMarked
package org.carpool.core.commonality;

import org.jspecify.annotations.NullMarked;
