/** Tests of the commands, the console and hot swap. */
package org.carpool.itests.agent;
