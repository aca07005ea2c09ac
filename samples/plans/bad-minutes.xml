<?xml version="1.0" encoding="UTF-8"?>
<!-- Uptime by the minutes in which too many requests fail. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>bad-minutes</ContractName>
    <Duration>
      <StartDate>2026-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0037" IdCodeType="ZZ">
        <OrganizationName>Paper Anchors</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>17 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@paper-anchors.example</EMail>
          <Telephone>555-0137</Telephone>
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
      <Host>bad-minutes.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <MonthlyUptime Target="99.5%" Measure="bad-minutes" MinimumRequests="100" ErrorShare="10%">
        <Tier Below="99.5%" Credit="10%"/>
        <Tier Below="99%" Credit="25%"/>
        <Tier Below="95%" Credit="50%"/>
      </MonthlyUptime>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR"/>
</ESLA>
