/** Tests of what source authors and agent owners do: write sources, and state invariants. */
package org.carpool.itests.sources;
