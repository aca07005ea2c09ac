<?xml version="1.0" encoding="UTF-8"?>
<!-- Weekly maintenance that is left out of the month, and a shortest outage. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>scheduled</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0033" IdCodeType="ZZ">
        <OrganizationName>Inflatable Dartboards</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>13 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@inflatable-dartboards.example</EMail>
          <Telephone>555-0133</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18301</Port>
      <Host>scheduled.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <MonthlyUptime Target="99.9%" ShortestOutage="5 min" InMaintenance="excluded">
        <Tier Below="99.9%" Credit="10%"/>
        <Tier Below="99%" Credit="25%"/>
        <Tier Below="95%" Credit="100%"/>
      </MonthlyUptime>
      <Maintenance Days="Sun" From="00:00" To="04:00"/>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR"/>
</ESLA>
