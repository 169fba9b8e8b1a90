/** Carries out the command line's commands and the console's, inside the agent. */
@NullMarked
package org.carpool.console.internal;

import org.jspecify.annotations.NullMarked;
