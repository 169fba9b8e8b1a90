/** Derby: the embedded one that holds loaded files, and one at a URL. */
@NullMarked
package org.carpool.relational.internal.derby;

import org.jspecify.annotations.NullMarked;
