/** MySQL and MariaDB, through the driver of either. */
@NullMarked
package org.carpool.relational.internal.mysql;

import org.jspecify.annotations.NullMarked;
