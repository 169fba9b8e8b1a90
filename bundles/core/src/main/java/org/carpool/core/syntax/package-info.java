/** Reads the request and invariant languages into records that print in the same languages. */
@NullMarked
package org.carpool.core.syntax;

import org.jspecify.annotations.NullMarked;
