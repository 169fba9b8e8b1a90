/** Plans for people: what a batch would share, and why. */
@NullMarked
package org.carpool.core.explain;

import org.jspecify.annotations.NullMarked;
