/** Holds the promise against real databases, through their drivers in {@code deploy/}. */
package org.carpool.itests.databases;
