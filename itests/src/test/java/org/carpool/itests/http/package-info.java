/** Tests and benchmarks of a served agent over HTTP: routes, watches, the page and nginx. */
package org.carpool.itests.http;
