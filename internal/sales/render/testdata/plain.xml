<?xml version="1.0" encoding="UTF-8"?>
<ESLA Version="1">
  <InformationSection>
    <ContractName>Chocolate Teapots</ContractName>
    <Duration TimeZone="Europe/Berlin">
      <StartDate>2027-01-01</StartDate>
      <EndDate>2027-12-31</EndDate>
      <Renewal For="1 year" Notice="3 months"/>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Chocolate Teapots</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@teapots.example</EMail>
          <Telephone>555-0111</Telephone>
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
      <Port>80</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <MonthlyUptime Target="99.9%">
        <Tier Below="99.9%" Credit="10%"/>
        <Tier Below="99%" Credit="25%"/>
        <Tier Below="95%" Credit="50%"/>
      </MonthlyUptime>
      <Maintenance Days="Sun" From="02:00" To="04:00"/>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR" SetupFee="250"/>
</ESLA>
