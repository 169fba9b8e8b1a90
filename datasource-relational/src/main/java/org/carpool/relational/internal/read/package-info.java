/** The code calls, and what it takes to answer them rightly while the database changes or fails. */
@NullMarked
package org.carpool.relational.internal.read;

import org.jspecify.annotations.NullMarked;
