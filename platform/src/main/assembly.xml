<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>distribution</id>
  <baseDirectory>carpool-${project.version}</baseDirectory>

  <fileSets>
    <fileSet>
      <directory>src/main/dist</directory>
      <outputDirectory/>
      <excludes>
        <exclude>bin/**</exclude>
        <exclude>examples/*/data/**</exclude>
        <exclude>examples/decks/decks/**</exclude>
        <exclude>examples/decks/workbooks/charts.xlsx</exclude>
      </excludes>
    </fileSet>
    <fileSet>
      <directory>src/main/dist/bin</directory>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </fileSet>
    <fileSet>
      <directory>..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>docs/**</include>
      </includes>
    </fileSet>
  </fileSets>

  <dependencySets>
    <!-- The launcher's class path, outside the framework. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.carpool:carpool-launcher</include>
        <include>org.apache.felix:org.apache.felix.framework</include>
        <include>info.picocli:picocli</include>
        <include>org.jline:jline</include>
        <include>org.slf4j:slf4j-api</include>
        <include>org.slf4j:slf4j-jdk14</include>
      </includes>
    </dependencySet>
    <!-- Started by every command. -->
    <dependencySet>
      <outputDirectory>bundles/base</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.carpool:carpool-api</include>
        <include>org.carpool:carpool-core</include>
        <include>org.carpool:carpool-tabular</include>
        <include>org.carpool:carpool-console</include>
        <include>org.apache.felix:org.apache.felix.scr</include>
        <include>org.apache.felix:org.apache.felix.configadmin</include>
        <include>org.osgi:org.osgi.service.component</include>
        <include>org.osgi:org.osgi.service.jdbc</include>
        <include>org.osgi:org.osgi.util.promise</include>
        <include>org.osgi:org.osgi.util.function</include>
        <include>com.google.code.gson:gson</include>
        <include>org.jspecify:jspecify</include>
      </includes>
    </dependencySet>
    <!-- Started by serve alone. -->
    <dependencySet>
      <outputDirectory>bundles/serve</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.carpool:carpool-http</include>
        <include>org.apache.felix:org.apache.felix.fileinstall</include>
        <include>org.apache.felix:org.apache.felix.gogo.runtime</include>
        <include>org.apache.felix:org.apache.felix.gogo.command</include>
        <include>org.apache.felix:org.apache.felix.http.jetty12</include>
        <include>org.apache.felix:org.apache.felix.http.servlet-api</include>
      </includes>
    </dependencySet>
    <!-- Started by the agent, unless a bundle in its deploy/ folder replaces one. -->
    <dependencySet>
      <outputDirectory>bundles/sources</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.carpool:carpool-relational</include>
        <include>org.carpool:carpool-quadtree</include>
        <include>org.carpool:carpool-office</include>
        <include>org.postgresql:postgresql</include>
      </includes>
    </dependencySet>
  </dependencySets>
</assembly>
