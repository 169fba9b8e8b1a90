/** Reads the sheets of .xlsx and .xls workbooks as tables. */
@NullMarked
package org.carpool.office.internal.sheet;

import org.jspecify.annotations.NullMarked;
