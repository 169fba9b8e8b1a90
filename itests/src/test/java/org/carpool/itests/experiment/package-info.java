/** Reruns the paper's experiments, with A* as the baseline. */
package org.carpool.itests.experiment;
