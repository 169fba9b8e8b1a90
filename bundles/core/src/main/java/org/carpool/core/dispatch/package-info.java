/**
 * Gets calls answered: the sources' lanes, the sharing step on what has queued in them, round trips
 * and their retries, and the memory of their results.
 *
 * <p>No lock of this package is held while another is taken, or while a source or a waiter is
 * called.
 */
@NullMarked
package org.carpool.core.dispatch;

import org.jspecify.annotations.NullMarked;
