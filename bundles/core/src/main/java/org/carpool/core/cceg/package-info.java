/** Checks that a request is safe, and orders its conjuncts into a code call evaluation graph. */
@NullMarked
package org.carpool.core.cceg;

import org.jspecify.annotations.NullMarked;
