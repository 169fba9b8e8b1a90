/** Finds, opens and replaces office files safely. */
@NullMarked
package org.carpool.office.internal.file;

import org.jspecify.annotations.NullMarked;
