<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.coppice</groupId>
    <artifactId>coppice-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>coppice-container</artifactId>
  <description>MPEG-TS, fragmented MP4 and HLS in plain Java, with no FFmpeg</description>
</project>
