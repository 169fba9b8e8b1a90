/**
 * Reasons about invariants: the paper's development phase. {@link ComputeDerivedInvariants} is the
 * way in. Every check here is sound and incomplete: true means proved, and false means unknown.
 */
@NullMarked
package org.carpool.core.invariant;

import org.jspecify.annotations.NullMarked;
