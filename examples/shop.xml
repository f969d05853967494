<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up kitchen shop. -->
<shop xml:lang="en">
  <product sku="K-101" category="kettles">
    <name>Steel electric kettle</name>
    <about>Boils a litre in three minutes. Brushed steel, with a cool handle.</about>
    <price>$39.90</price>
    <added>2024-03-05</added>
    <rating>4.5</rating>
  </product>
  <product sku="K-102" category="kettles">
    <name>Glass kettle with temperature control</name>
    <about>An electric kettle with five settings, for green tea and for coffee.</about>
    <price>$89.00</price>
    <added>2024-09-18</added>
    <rating>4.8</rating>
  </product>
  <product sku="K-103" category="kettles">
    <name>Stovetop whistling kettle</name>
    <about>Enamel on steel. For gas, induction and electric hobs.</about>
    <price>$24.50</price>
    <added>2022-11-02</added>
    <rating>4.1</rating>
  </product>
  <product sku="K-104" category="kettles">
    <name>Travel kettle</name>
    <about>Small electric kettles are rarely this light: it folds flat.</about>
    <price>$19.99</price>
    <added>2024-06-30</added>
    <rating>3.6</rating>
  </product>
  <product sku="T-201" category="tea">
    <name>Cast iron teapot</name>
    <about>Keeps tea hot for an hour. Fill it from a kettle.</about>
    <price>$54.00</price>
    <added>2023-05-14</added>
    <rating>4.7</rating>
  </product>
  <product sku="C-301" category="coffee">
    <name>Electric coffee grinder</name>
    <about>Steel burrs, and thirty steps from espresso to press.</about>
    <price>$129.00</price>
    <added>2024-01-22</added>
    <rating>4.4</rating>
  </product>
  <product sku="C-302" category="coffee">
    <name>Café press</name>
    <about>Glass and steel. Makes four cups of coffee.</about>
    <price>$27.00</price>
    <added>2023-08-09</added>
  </product>
  <product sku="C-303" category="coffee">
    <name>Espresso machine</name>
    <about>Two boilers, so that coffee and milk are ready together.</about>
    <price>$149.00</price>
    <added>2024-11-01</added>
    <rating>4.9</rating>
  </product>
</shop>
