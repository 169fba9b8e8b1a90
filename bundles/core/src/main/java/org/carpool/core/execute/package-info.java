/**
 * Runs requests. {@code Admission} lets one in as a {@code Run}, whose {@code Evaluation} asks for
 * calls wave by wave. The {@code Dispatcher} plans what has queued for a source, and makes the
 * {@code RoundTrip}s; their results bring the run back to its {@code Route} for the next wave.
 */
@NullMarked
package org.carpool.core.execute;

import org.jspecify.annotations.NullMarked;
