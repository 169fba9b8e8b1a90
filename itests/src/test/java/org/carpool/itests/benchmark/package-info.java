/** Times Carpool beside what users would use instead, on the same requests and the same tables. */
package org.carpool.itests.benchmark;
