/** The tests that every source inherits: extend {@link org.carpool.testkit.SourceContract}. */
@NullMarked
package org.carpool.testkit;

import org.jspecify.annotations.NullMarked;
