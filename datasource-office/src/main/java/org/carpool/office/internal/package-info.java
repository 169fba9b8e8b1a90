/** The source kinds {@code excel} and {@code ppt}. */
@NullMarked
package org.carpool.office.internal;

import org.jspecify.annotations.NullMarked;
