/**
 * How Carpool's own fronts, the console, HTTP and SQL, reach the running agent. It is no API: only
 * a bundle that imports it with {@code friend=carpool} sees it, and it changes with each release.
 */
@Export(attribute = {"friend=carpool", "mandatory:=friend"})
@Version("1.1.0")
@NullMarked
package org.carpool.core.agent.front;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
