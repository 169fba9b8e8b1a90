/** The agent's HTTP routes. No thread waits for a client or for an answer. */
@NullMarked
package org.carpool.http.internal;

import org.jspecify.annotations.NullMarked;
