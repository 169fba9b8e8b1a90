/** Chooses, by cost and gain, the round trips that serve a set of calls. */
@NullMarked
package org.carpool.core.merge;

import org.jspecify.annotations.NullMarked;
