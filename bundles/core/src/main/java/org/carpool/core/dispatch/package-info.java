/**
 * Gets calls answered: the sources' lanes, the sharing step on what has queued in them, round trips
 * and their retries, and the memory of their results.
 *
 * <p>No lock of this package is held while another is taken, while a source is called, or while a
 * waiter is given anything.
 */
@NullMarked
package org.carpool.core.dispatch;

import org.jspecify.annotations.NullMarked;
