/** Tests invariants against live sources, for {@code invariants --check} and for the test kit. */
@NullMarked
package org.carpool.core.invariant.check;

import org.jspecify.annotations.NullMarked;
