/** Keeps the manual true. */
package org.carpool.itests.docs;
