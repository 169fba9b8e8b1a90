/** Keeps tables equal to files. */
@NullMarked
package org.carpool.relational.internal.load;

import org.jspecify.annotations.NullMarked;
