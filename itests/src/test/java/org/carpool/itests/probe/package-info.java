/** A source bundle that tests can make slow, sick or broken. */
package org.carpool.itests.probe;
