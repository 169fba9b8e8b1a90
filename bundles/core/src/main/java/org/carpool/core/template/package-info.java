/**
 * What is worked out once for all requests of one shape: their program, functions, waves, types and
 * pushdown.
 */
@NullMarked
package org.carpool.core.template;

import org.jspecify.annotations.NullMarked;
