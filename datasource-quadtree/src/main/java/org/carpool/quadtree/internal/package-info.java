/** The {@code quadtree} source: maps of points, loaded from files and searched in memory. */
@NullMarked
package org.carpool.quadtree.internal;

import org.jspecify.annotations.NullMarked;
