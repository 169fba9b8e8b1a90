/**
 * The engine's front door, and all that decides when requests go on. {@code Admission} gives each a
 * {@code Ticket}. Those of one template make a {@code Cohort}, which a {@code Route}'s thread takes
 * a step further; its calls then leave as a {@code Wave}, and their rows bring it back.
 *
 * <p>Locks are taken in this order: {@code Admission}, then {@code EffectOrder}. Those of a {@code
 * Batch} and a {@code Wave} are held alone. No source and no client is called under any of them.
 */
@NullMarked
package org.carpool.core.schedule;

import org.jspecify.annotations.NullMarked;
