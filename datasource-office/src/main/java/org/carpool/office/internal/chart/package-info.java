/** Designs charts, and writes them into workbooks and decks. */
@NullMarked
package org.carpool.office.internal.chart;

import org.jspecify.annotations.NullMarked;
