<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-nsgui-workbook">
    <comment>nsgui workbook</comment>
    <sub-class-of type="application/json"/>
    <icon name="nsgui"/>
    <glob pattern="*.nsgui"/>
  </mime-type>
</mime-info>
