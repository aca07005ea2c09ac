<?xml version="1.0" encoding="UTF-8"?>
<!-- Uptime by time, with three tiers of credit. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>tiers</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0031" IdCodeType="ZZ">
        <OrganizationName>Chocolate Teapots</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>11 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@chocolate-teapots.example</EMail>
          <Telephone>555-0131</Telephone>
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
      <Host>tiers.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <MonthlyUptime Target="99.9%">
        <Tier Below="99.9%" Credit="10%"/>
        <Tier Below="99%" Credit="25%"/>
        <Tier Below="95%" Credit="100%"/>
      </MonthlyUptime>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR"/>
</ESLA>
