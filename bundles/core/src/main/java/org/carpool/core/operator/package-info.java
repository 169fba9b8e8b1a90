/**
 * Select, join and project over the columns of a cohort, and the indexes for that. No lock, no
 * thread, no request.
 */
@NullMarked
package org.carpool.core.operator;

import org.jspecify.annotations.NullMarked;
