/** Runs the built distribution as a user would, for end-to-end tests. */
package org.carpool.itests.harness;
