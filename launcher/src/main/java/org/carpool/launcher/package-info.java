/** The command line. */
@NullMarked
package org.carpool.launcher;

import org.jspecify.annotations.NullMarked;
